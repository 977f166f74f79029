#include "app/model/obj/obj_cursor.h"

namespace olema {

bool ObjCursor::findWordAfterBackslash() {
  while (*at_ == '\\') {
    const char* after = at_ + 1;
    while (isBlank(*after)) ++after;
    if (!isLineEnd(*after)) return true;
    nextLine();
    while (isBlank(*at_)) ++at_;
  }
  return findWord();
}

double ObjCursor::unusualNumber() {
  const std::string_view text = word();
  const std::optional<double> value = parseNumber(text);
  if (!value) throw ObjMistake{text.data(), notANumber(text)};
  return *value;
}

}  // namespace olema
