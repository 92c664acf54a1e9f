(* The primes up to 30, by sifting out the multiples of each. *)
letrec range(n) = if 30 < n then nil else n :: range (n + 1) in
letrec filter(keep) = fun list (
  if isnil list then nil
  else if keep (head list) then head list :: filter keep (tail list)
  else filter keep (tail list))
in
letrec sieve(list) =
  if isnil list then nil
  else
    let p = head list in
    p :: sieve (filter (fun n (not (n / p * p = n))) (tail list))
in
sieve (range 2)
