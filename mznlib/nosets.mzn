% The standard file turns sets into Booleans. The solver does that itself, and the standard file
% would cut a set's Booleans off from the constraints that our library passes on whole.
