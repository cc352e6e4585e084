"""The product's version."""

VERSION = "0.3.0"
