"""One observer's month, typed into a grid."""
