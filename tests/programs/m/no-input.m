write "how many?"; read
