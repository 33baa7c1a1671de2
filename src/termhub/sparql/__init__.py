"""Run users' SPARQL queries in worker processes that can be killed."""
