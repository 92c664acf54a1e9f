(* Model-written and correct. The right operand comes first, and a divisor is checked at once. *)

type exp =
  | Int of int
  | Minus of exp * exp
  | Plus of exp * exp
  | Mult of exp * exp
  | Div of exp * exp

exception Undefined

let rec eval = function
  | Div (l, r) -> (match eval r with 0 -> raise Undefined | b -> eval l / b)
  | Mult (l, r) -> let b = eval r in eval l * b
  | Minus (l, r) -> let b = eval r in eval l - b
  | Plus (l, r) -> let b = eval r in eval l + b
  | Int n -> n
