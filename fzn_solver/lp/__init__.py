"""The linear relaxation. Floating point only proposes: what prunes is derived in integers."""
