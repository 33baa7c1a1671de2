"""RDF with no store behind it: nodes, namespaces, labels, and the syntaxes that termhub writes.

Start at `nodes`, which says how the rest of the program names a node.
"""
