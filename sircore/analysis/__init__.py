"""The public analyses, in one folder for each kind of question."""
