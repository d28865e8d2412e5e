"""The widgets of the timeline, which serve live sound and files alike."""
