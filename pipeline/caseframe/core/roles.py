"""The case roles."""

ROLES = (
    "agent", "experiencer", "cause", "patient", "theme", "stimulus", "topic", "recipient",
    "beneficiary", "destination", "goal", "source", "path", "location", "time", "manner",
    "instrument", "companion", "attribute", "result", "extent",
)  # fmt: skip
