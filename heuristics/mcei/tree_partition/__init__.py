"""The algorithm of Morsy and Nagamochi. docs/mcei-tree-partition.md proves the constructions that the paper omits."""
