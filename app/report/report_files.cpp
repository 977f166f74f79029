#include "app/report/report_files.h"

#include "app/report/page_files.h"
#include "core/error.h"

namespace olema {
namespace {

/// A file's name need not be UTF-8.
std::string toText(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

/// With no `<`, nothing in the user's names can end the script element that holds them.
std::string toScriptText(const Json& json) {
  std::string safe;
  for (const char letter : toText(json, -1)) safe += letter == '<' ? "\\u003c" : std::string(1, letter);
  return safe;
}

/// Replaces `{{figures}}` by the figures, and any other `{{name}}` by the page file of that name.
std::string fillIn(std::string_view html, const Json& figures) {
  std::string page;
  for (size_t open = html.find("{{"); open != std::string_view::npos; open = html.find("{{")) {
    const size_t close = html.find("}}", open);
    const std::string_view name = html.substr(open + 2, close - open - 2);
    page += html.substr(0, open);
    page += name == "figures" ? toScriptText(figures) : std::string(pageFiles().at(name));
    html.remove_prefix(close + 2);
  }
  return page += html;
}

/// An index.html without a report's figures beside it is someone's own.
std::filesystem::path pageIn(const std::filesystem::path& folder) {
  std::error_code ignored;
  const auto has = [&](const char* name) { return std::filesystem::exists(folder / name, ignored); };
  if (has("index.html") && !has("compare.json") && !has("study.json")) {
    throw InputError("-o: '" + folder.string() + "' has an index.html that is not a report's; choose another folder");
  }
  return folder / "index.html";
}

}  // namespace

ReportFiles::ReportFiles(const std::filesystem::path& folder, const std::string& name)
    : name_(name), json_(folder / (name + ".json")), page_(pageIn(folder)) {}

void ReportFiles::finish(const Json& figures) {
  json_.write(toText(figures, 1) + "\n");
  page_.write(fillIn(pageFiles().at(name_ + ".html"), figures));
  json_.commit();
  page_.commit();
}

}  // namespace olema
