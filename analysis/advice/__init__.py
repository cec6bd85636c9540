"""From catches to advice. Like `fishery`, it needs only numpy, scipy and pandas."""
