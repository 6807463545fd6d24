"""A command's view is the function of its name, which puts its result on a page. The modules mirror the questions'."""
