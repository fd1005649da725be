% What queue.mod shows of itself. A constant that it declares and this does not is local to it.
sig queue.

kind queue type -> type.
type empty queue A -> o.
type join, leave A -> queue A -> queue A -> o.
