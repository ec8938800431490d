#include <algorithm>
#include <array>
#include <map>

#include "support/text.hpp"

namespace htseries::support {
namespace {

void append_utf8(std::string& text, unsigned code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const int trailing = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>((0xff80 >> trailing) | (code >> (6 * trailing)));
  for (int i = trailing - 1; i >= 0; --i) text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3f));
}

std::string from_utf16(std::string_view bytes, bool little_endian) {
  const auto unit = [&](std::size_t at) {
    const unsigned first = static_cast<unsigned char>(bytes[at]);
    const unsigned second = static_cast<unsigned char>(bytes[at + 1]);
    return little_endian ? first | second << 8 : first << 8 | second;
  };
  std::string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    unsigned code = unit(at);
    if (code >> 10 == 0x36 && at + 3 < bytes.size() && unit(at + 2) >> 10 == 0x37) {
      at += 2;
      code = 0x10000 + ((code & 0x3ff) << 10) + (unit(at) & 0x3ff);
    }
    append_utf8(text, code >> 11 == 0x1b ? 0xfffd : code);
  }
  return text;
}

/// The length of the UTF-8 character that starts the text, or 0 if there is none.
std::size_t utf8_length(std::string_view text) {
  const auto byte = [&](std::size_t at) { return static_cast<unsigned char>(text[at]); };
  if (byte(0) < 0x80) return 1;
  if (byte(0) < 0xc2 || byte(0) > 0xf4) return 0;
  const std::size_t length = byte(0) < 0xe0 ? 2 : byte(0) < 0xf0 ? 3 : 4;
  if (text.size() < length) return 0;
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xc0) != 0x80) return 0;
  }
  return length;
}

// Bytes that are not UTF-8 are Windows-1252, which equals Latin-1 but for the row from 0x80.
unsigned from_windows_1252(unsigned char byte) {
  constexpr std::array<unsigned, 32> row = {0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021,
                                            0x2c6,  0x2030, 0x160,  0x2039, 0x152,  0x8d,   0x17d,  0x8f,
                                            0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                            0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178};
  return byte < 0xa0 ? row[byte - 0x80] : byte;
}

}  // namespace

std::string plain_signs(std::string_view text) {
  static const std::map<std::string_view, std::string_view> signs = {
      {"−", "-"},      {"–", "-"},      {"‐", "-"},      {"⁻", "-"},     {"⁰", "0"},     {"¹", "1"}, {"²", "2"},
      {"³", "3"},      {"⁴", "4"},      {"⁵", "5"},      {"⁶", "6"},     {"⁷", "7"},     {"⁸", "8"}, {"⁹", "9"},
      {"₀", "0"},      {"⁺", "+"},      {"·", "*"},      {"⋅", "*"},     {"∙", "*"},     {"×", "x"}, {"’", "'"},
      {"µ", "u"},      {"μ", "u"},      {"χ", "chi"},    {"Χ", "chi"},   {"σ", "sigma"}, {"Δ", "d"}, {"\u00a0", " "},
      {"\u2009", " "}, {"\u202f", " "}, {"\u3000", " "}, {"\u200b", ""}, {"\ufeff", ""}};
  std::string plain;
  while (!text.empty()) {
    const std::string_view letter = text.substr(0, std::max<std::size_t>(utf8_length(text), 1));
    text.remove_prefix(letter.size());
    if (letter.size() == 3 && letter >= "！" && letter <= "～") {
      plain += static_cast<char>(0x20 + ((letter[1] & 1) << 6) + (letter[2] & 0x3f));
    } else {
      plain += letter.size() > 1 && signs.contains(letter) ? signs.at(letter) : letter;
    }
  }
  return plain;
}

std::optional<std::string> decode_text(std::string bytes) {
  const bool long_enough = bytes.size() >= 4;
  if (bytes.starts_with("\xff\xfe") || (long_enough && bytes[0] != 0 && bytes[1] == 0 && bytes[3] == 0)) {
    bytes = from_utf16(bytes, true);
  } else if (bytes.starts_with("\xfe\xff") || (long_enough && bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0)) {
    bytes = from_utf16(bytes, false);
  }
  std::string_view rest = bytes;
  while (rest.starts_with("\xef\xbb\xbf")) rest.remove_prefix(3);
  while (rest.ends_with('\x1a')) rest.remove_suffix(1);  // the end-of-file mark of DOS
  std::string text;
  text.reserve(rest.size());
  while (!rest.empty()) {
    const auto byte = static_cast<unsigned char>(rest[0]);
    std::size_t length = utf8_length(rest);
    if (byte < 9 || (byte > 13 && byte < 26)) return std::nullopt;
    if (byte == '\r') {
      text += '\n';
      length = rest.starts_with("\r\r\n") ? 3 : rest.starts_with("\r\n") ? 2 : 1;
    } else if (length == 0) {
      append_utf8(text, from_windows_1252(byte));
    } else {
      text.append(rest.substr(0, length));
    }
    rest.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return text;
}

}  // namespace htseries::support
