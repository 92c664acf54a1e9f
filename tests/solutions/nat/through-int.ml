(* Model-written. *)

type nat = ZERO | SUCC of nat

let rec count = function ZERO -> 0 | SUCC less -> 1 + count less
let rec build n = if n = 0 then ZERO else SUCC (build (n - 1))
let natadd m n = build (count m + count n)
let natmul m n = build (count m * count n)
