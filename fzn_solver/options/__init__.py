"""What a solve is asked to do: the settings, the annotations, and the plan made from them."""
