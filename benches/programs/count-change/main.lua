local n = 530 -- size

local function first_denomination(kinds_of_coins)
  if kinds_of_coins == 1 then return 1 end
  if kinds_of_coins == 2 then return 5 end
  if kinds_of_coins == 3 then return 10 end
  if kinds_of_coins == 4 then return 25 end
  return 50
end

local function cc(amount, kinds_of_coins)
  if amount == 0 then return 1 end
  if amount < 0 or kinds_of_coins == 0 then return 0 end
  return cc(amount, kinds_of_coins - 1) + cc(amount - first_denomination(kinds_of_coins), kinds_of_coins)
end

local function count_change(amount) return cc(amount, 5) end

print(string.format("%d", count_change(n)))
