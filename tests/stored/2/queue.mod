% λProlog. Run it with: prover queue.mod
% A queue is two lists: the front, and the back in reverse. Its constructor is not in queue.sig, so it is hidden.
module queue.

type two list A -> list A -> queue A.
type turn list A -> list A -> list A -> o.

empty (two nil nil).
join X (two F B) (two F (X :: B)).
leave X (two (X :: F) B) (two F B).
leave X (two nil (Y :: B)) (two F nil) :- turn (Y :: B) nil (X :: F).

turn nil K K.
turn (X :: L) K M :- turn L (X :: K) M.

% Elements come out, but no answer can show a queue.
?- sigma P\ sigma Q\ sigma R\ sigma S\ (empty P, join 1 P Q, join 2 Q R, leave X R S).     % X = 1
?- empty Q.     % no
