"""Find faults in the data. Start at `validation`, for the shapes; `audit` judges the maps."""
