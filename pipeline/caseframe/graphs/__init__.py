"""The syntactic, functional and semantic graphs, frames and questions."""
