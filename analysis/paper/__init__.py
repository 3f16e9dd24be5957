"""The claims of Li and Li (2022), and the rule that gives each its verdict."""
