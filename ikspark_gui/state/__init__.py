"""What the widgets watch: the document, the timeline, and what is displayed."""
