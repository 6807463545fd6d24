"""A folder for each subject. A command's question is the function of its name, which gives a result."""
