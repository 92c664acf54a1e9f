(* Model-written and correct. One case for each rule. *)

type exp =
  | Int of int
  | Minus of exp * exp
  | Plus of exp * exp
  | Mult of exp * exp
  | Div of exp * exp

let rec eval exp =
  match exp with
  | Int n -> n
  | Plus (e1, e2) -> eval e1 + eval e2
  | Minus (e1, e2) -> eval e1 - eval e2
  | Mult (e1, e2) -> eval e1 * eval e2
  | Div (e1, e2) ->
    let n1 = eval e1 in
    let n2 = eval e2 in
    if n2 = 0 then failwith "division by zero" else n1 / n2
