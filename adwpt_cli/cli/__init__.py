"""The commands. numpy, scipy and rich load only once a command runs, which keeps --help quick."""
