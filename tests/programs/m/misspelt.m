let val total = 1 in totl end
