"""The syntactic, functional and semantic graphs of all readings; frames; questions."""
