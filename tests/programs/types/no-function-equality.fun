let eq = fun x (x = x) in eq (fun y y)
