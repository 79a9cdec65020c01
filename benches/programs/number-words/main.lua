local n = 150000 -- size

local byte, floor = string.byte, math.floor

local small_names = {
  "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve",
}
local odd_stems = { [2] = "twen", [3] = "thir", [5] = "fif", [8] = "eigh" }

local function stem(k) return odd_stems[k] or small_names[k] end

local function tens_name(k) return k == 4 and "forty" or stem(k) .. "ty" end

local english

local function join(front, separator, rest)
  if rest == 0 then return front end
  return front .. separator .. english(rest)
end

function english(k)
  if k < 13 then return small_names[k] end
  if k < 20 then return stem(k - 10) .. "teen" end
  if k < 100 then return join(tens_name(floor(k / 10)), "-", k % 10) end
  if k < 1000 then return join(small_names[floor(k / 100)] .. " hundred", " and ", k % 100) end
  return join(english(floor(k / 1000)) .. " thousand", " ", k % 1000)
end

local function repeated(text, times)
  if times == 0 then return "" end
  return text .. repeated(text, times - 1)
end

local function roman_digit(digit, one, five, ten)
  if digit == 9 then return one .. ten end
  if digit >= 5 then return five .. repeated(one, digit - 5) end
  if digit == 4 then return one .. five end
  return repeated(one, digit)
end

local function roman(k)
  return repeated("M", floor(k / 1000))
    .. roman_digit(floor(k / 100) % 10, "C", "D", "M")
    .. roman_digit(floor(k / 10) % 10, "X", "L", "C")
    .. roman_digit(k % 10, "I", "V", "X")
end

local function count_letter(text, letter)
  local wanted, found = byte(letter), 0
  for i = 1, #text do
    if byte(text, i) == wanted then found = found + 1 end
  end
  return found
end

local last, sum = "", 0
for i = 1, n do
  local line = english(i) .. ": " .. roman(i % 3999 + 1)
  if line > last then last = line end
  sum = (sum * 31 + count_letter(line, "e")) % 1000000007
end
print('"' .. last .. '"')
print(string.format("%d", sum))
