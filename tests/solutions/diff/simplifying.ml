(* Model-written. *)

type aexp =
  | Const of int
  | Var of string
  | Power of string * int
  | Times of aexp list
  | Sum of aexp list

let sum parts = Sum (List.filter (( <> ) (Const 0)) parts)

let times parts =
  if List.mem (Const 0) parts then Const 0 else Times (List.filter (( <> ) (Const 1)) parts)

let rec diff (e, x) =
  match e with
  | Var v when v = x -> Const 1
  | Power (v, n) when v = x -> diff (Times (List.init n (fun _ -> Var v)), x)
  | Const _ | Var _ | Power _ -> Const 0
  | Sum parts -> sum (List.map (fun part -> diff (part, x)) parts)
  | Times parts ->
    let term i _ = times (List.mapi (fun j part -> if i = j then diff (part, x) else part) parts) in
    sum (List.mapi term parts)
