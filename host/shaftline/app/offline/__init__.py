"""A folder to carry aboard, from which shaftline installs itself with no internet. Start at `folder`."""
