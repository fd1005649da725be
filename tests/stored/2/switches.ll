% Lolli, in the syntax of Hodas and Miller. Run it with: prover switches.ll
% The state of the switch is a linear fact. To flip it is to consume that fact and assume the other.
LINEAR off.

flip G :- off, (on -o G).
flip G :- on, (off -o G).

% Items are put into the linear zone and taken out again. The newest is tried first, so the first answer is the reverse.
load nil K    :- unload K.
load (X::L) K :- item X -o load L K.
unload nil.
unload (X::L) :- item X, unload L.
shuffle L K   <= load L K.

?- flip on.                              % yes
?- flip (flip on).                       % no
?- shuffle (a::b::c::nil) K, erase.      % K = c :: b :: a :: nil
