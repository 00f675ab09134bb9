"""Changes to observers (`merging`, `knowledge`), and what a keeper looks at before making one (`roster`, `effects`)."""
