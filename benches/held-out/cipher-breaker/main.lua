local n = 18 -- size

local floor, sub = math.floor, string.sub

local function build(low, high, element)
  if high - low == 1 then
    local value = element(low)
    return function() return value end
  end
  local middle = floor((low + high) / 2)
  local left, right = build(low, middle, element), build(middle, high, element)
  return function(i)
    if i < middle then return left(i) end
    return right(i)
  end
end

local function tabulate(count, element) return build(0, count, element) end

local function sum(count, term)
  local total = 0
  for i = 0, count - 1 do total = total + term(i) end
  return total
end

local function index_of_greatest(count, vector)
  local best = 0
  for i = 1, count - 1 do
    if vector(i) > vector(best) then best = i end
  end
  return best
end

local function scramble(x) return (x * x + 12345) % 1000003 end
local function noise(seed, i) return scramble(scramble((seed * 7919 + i * 104729) % 1000003) + i) end

local alphabet, letters = " abcdefghijklmnopqrstuvwxyz", 27

local function code_of(letter)
  local low, high = 0, letters
  while true do
    local middle = floor((low + high) / 2)
    local found = sub(alphabet, middle + 1, middle + 1)
    if letter == found then return middle elseif letter < found then high = middle else low = middle + 1 end
  end
end

local function spell(count, code)
  local text = ""
  for i = 0, count - 1 do
    local place = code(i) + 1
    text = text .. sub(alphabet, place, place)
  end
  return text
end

local function codes_of(text) return tabulate(#text, function(i) return code_of(sub(text, i + 1, i + 1)) end) end

local stock = "the fleet will leave the harbour at first light and wait behind the northern island until the "
  .. "weather turns then send two quick boats to the bridge with fresh water and six boxes of maps "
  .. "for the major who is to hold the crossing while every other company moves along the frozen river "

local function stock_at(i) return sub(stock, i % #stock + 1, i % #stock + 1) end

local function word_after(position)
  while stock_at(position) ~= " " do position = position + 1 end
  local word = ""
  repeat
    position = position + 1
    local letter = stock_at(position)
    word = word .. letter
  until letter == " "
  return word
end

local function compose(seed, words)
  local text = ""
  for i = 0, words - 1 do text = text .. word_after(noise(seed, i)) end
  return text
end

local function shift(text, key, direction)
  local period, offsets = #key, codes_of(key)
  return spell(#text, function(i)
    return (code_of(sub(text, i + 1, i + 1)) + direction * offsets(i % period) + letters) % letters
  end)
end

local sample_text = compose(1, 150)
local sample = codes_of(sample_text)

local function log_frequencies(kinds, kind_at)
  local kind = tabulate(#sample_text - 1, kind_at)
  return tabulate(kinds, function(k)
    local count = 0
    for i = 0, #sample_text - 2 do
      if kind(i) == k then count = count + 1 end
    end
    return floor(100 * math.log(0.1 + count) + 0.5)
  end)
end

local letter_score = log_frequencies(letters, sample)
local pair_score = log_frequencies(letters * letters, function(i) return sample(i) * letters + sample(i + 1) end)

local longest_key = 12

local function find_period(text, count)
  local equal_at = tabulate(5 * longest_key, function(gap)
    local equal = 0
    for i = 1, count - gap - 1 do
      if sub(text, i, i) == sub(text, i + gap + 1, i + gap + 1) then equal = equal + 1 end
    end
    return equal
  end)
  return 1 + index_of_greatest(longest_key, function(i)
    local period = i + 1
    local multiples = floor(5 * longest_key / period)
    local equal = sum(multiples, function(k) return equal_at((k + 1) * period - 1) end)
    return (equal / multiples - count / letters) * math.sqrt(multiples)
  end)
end

local function best_offset(score) return index_of_greatest(letters, tabulate(letters, score)) end

local function find_key(text)
  local period, codes = find_period(text, #text), codes_of(text)
  local rows = floor(#text / period) - 1
  local function plain(i, offset) return (codes(i) - offset + letters) % letters end
  local guess = tabulate(period, function(column)
    return best_offset(function(offset)
      local total = 0
      for row = 0, rows - 1 do total = total + letter_score(plain(row * period + column, offset)) end
      return total
    end)
  end)
  return spell(period, function(column)
    return best_offset(function(offset)
      local next, total = guess((column + 1) % period), 0
      for row = 0, rows - 1 do
        local i = row * period + column
        total = total + pair_score(plain(i, offset) * letters + plain(i + 1, next))
      end
      return total
    end)
  end)
end

print(sum(n, function(number)
  local message = compose(100 + number, 160)
  local key = spell(5 + number % 8, function(i) return 1 + noise(number, i) % 26 end)
  local secret = shift(message, key, 1)
  local found = find_key(secret)
  local broken = shift(secret, found, -1) == message
  print(string.format('"%s %s message %d"', found, broken and "opens" or "does not open", number))
  return broken and 1 or 0
end))
