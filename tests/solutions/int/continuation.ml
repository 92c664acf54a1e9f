(* Model-written and correct. Continuation-passing style. *)

type exp =
  | Int of int
  | Minus of exp * exp
  | Plus of exp * exp
  | Mult of exp * exp
  | Div of exp * exp

let rec compute exp k =
  match exp with
  | Int n -> k n
  | Plus (l, r) -> both l r (fun a b -> k (a + b))
  | Minus (l, r) -> both l r (fun a b -> k (a - b))
  | Mult (l, r) -> both l r (fun a b -> k (a * b))
  | Div (l, r) -> both l r (fun a b -> k (a / b))

and both l r k = compute l (fun a -> compute r (fun b -> k a b))

let eval exp = compute exp (fun n -> n)
