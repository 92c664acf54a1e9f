(* Model-written. *)

type aexp =
  | Const of int
  | Var of string
  | Power of string * int
  | Times of aexp list
  | Sum of aexp list

let rec diff (e, x) =
  match e with
  | Const _ -> Const 0
  | Var v -> if v = x then Const 1 else Const 0
  | Power (v, n) -> if v = x then Times [ Const n; Power (v, n - 1) ] else Const 0
  | Sum parts -> Sum (List.map (fun part -> diff (part, x)) parts)
  | Times [] -> Const 0
  | Times (first :: rest) ->
    Sum [ Times (diff (first, x) :: rest); Times [ first; diff (Times rest, x) ] ]
