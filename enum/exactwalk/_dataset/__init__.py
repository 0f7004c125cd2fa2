"""Tables in shards: a folder that can be resumed, extended, verified, and made on a cluster."""
