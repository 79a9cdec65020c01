local n = 10000 -- size

-- A regex is {tag, fields...} and a word is {letter, rest} or nil.
-- Parentheses keep a final call to one value, so tables are sized once.
local NEVER, BLANK = { "never" }, { "blank" }

local function either(a, b)
  if a == NEVER then return b end
  if b == NEVER then return a end
  return { "or", a, b }
end

local function concat(a, b)
  if a == NEVER then return a end
  if a == BLANK then return b end
  if a[1] == "then" then return { "then", a[2], (concat(a[3], b)) } end
  return { "then", a, b }
end

local function nullable(regex)
  local tag = regex[1]
  if tag == "or" then return nullable(regex[2]) or nullable(regex[3]) end
  if tag == "then" then return nullable(regex[2]) and nullable(regex[3]) end
  return tag == "star" or tag == "blank"
end

local function derive(regex, letter)
  local tag = regex[1]
  if tag == "letter" then
    return regex[2] == letter and BLANK or NEVER
  elseif tag == "or" then
    return either(derive(regex[2], letter), derive(regex[3], letter))
  elseif tag == "then" then
    local a, b = regex[2], regex[3]
    local in_first = concat(derive(a, letter), b)
    if nullable(a) then return either(in_first, derive(b, letter)) end
    return in_first
  elseif tag == "star" then
    return concat(derive(regex[2], letter), regex)
  end
  return NEVER
end

local function matches(regex, word)
  while word do
    regex = derive(regex, word[1])
    word = word[2]
  end
  return nullable(regex)
end

local function random_word(length, seed)
  if length == 0 then return nil end
  return { seed % 3, (random_word(length - 1, seed * 48271 % 2147483647)) }
end

local function Or(a, b) return { "or", a, b } end
local function Then(a, b) return { "then", a, b } end
local function Star(a) return { "star", a } end

local a, b, c = { "letter", 0 }, { "letter", 1 }, { "letter", 2 }
local any = Or(a, Or(b, c))
local others = Star(Or(b, c))

local contains = Then(Star(any), Then(a, Then(b, Then(c, Then(a, Star(any))))))
local fourth_last = Then(Star(any), Then(a, Then(any, Then(any, any))))
local even_count = Then(others, Star(Then(a, Then(others, Then(a, others)))))

local function score(regex, word, points) return matches(regex, word) and points or 0 end

local sum = 0
for i = 1, n do
  local word = random_word(20 + i % 20, sum + i)
  local points = score(contains, word, 1) + score(fourth_last, word, 2) + score(even_count, word, 4)
  sum = (sum * 31 + points) % 1000000007
end
print(string.format("%d: Number", sum))
