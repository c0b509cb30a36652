"""Files that store arrays of numbers, a module a format. Most give a `channels.ChannelTable`."""
