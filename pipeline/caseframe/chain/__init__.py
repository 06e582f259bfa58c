"""The config, and the stages that it chains."""
