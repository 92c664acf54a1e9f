(* Model-written. *)

let rec unzip pairs =
  match pairs with
  | [] -> ([], [])
  | (a, b) :: rest ->
    let firsts, seconds = unzip rest in
    (a :: firsts, b :: seconds)
