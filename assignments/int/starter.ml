(* The rules are in handout.md. To test this file:  plkit check int int.ml *)

type exp =
  | Int of int
  | Minus of exp * exp
  | Plus of exp * exp
  | Mult of exp * exp
  | Div of exp * exp

let rec eval (exp : exp) : int =
  match exp with
  | _ -> failwith "not implemented"
