"""What a lesson looks like: its text, its pictures, the slides and the speaker's notes."""
