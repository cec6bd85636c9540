"""What only the build needs: the Sphinx extension, its scripts, the PDF and notebook sync."""
