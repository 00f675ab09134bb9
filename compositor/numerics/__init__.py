"""What methods and studies share: drawings as arrays, recipes, selection, and the form of a result."""
