"""A versioned archive of sunspot drawings, and the composite series made from them."""
