(* A program for cfa.rab and set-based.rab to analyse. *)
let inc = fun n (n + 1) in
let dec = fun m (m - 1) in
let both = inc :: dec :: nil in
let apply = fun f (f 1) in
apply (head (tail both))
