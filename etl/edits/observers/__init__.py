"""What a keeper looks at before changing an observer. The changes themselves are in `merging` and `knowledge`."""
