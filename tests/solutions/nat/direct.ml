(* Model-written. *)

type nat = ZERO | SUCC of nat

let rec natadd m n = match m with ZERO -> n | SUCC less -> SUCC (natadd less n)
let rec natmul m n = match m with ZERO -> ZERO | SUCC less -> natadd n (natmul less n)
