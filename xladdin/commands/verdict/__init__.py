"""Reading the verdict from the cells, and finding what could make it unsound."""
