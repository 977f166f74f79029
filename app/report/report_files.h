// A report's figures as JSON, and the page that shows them.
#pragma once

#include <filesystem>
#include <nlohmann/json.hpp>
#include <string>

#include "app/file/atomic_file.h"

namespace olema {

using Json = nlohmann::ordered_json;

/// Opened before the work, so that a bad folder is found at once.
class ReportFiles {
 public:
  /// Makes `folder`/`name`.json, and `folder`/index.html from pages/`name`.html.
  ReportFiles(const std::filesystem::path& folder, const std::string& name);

  void finish(const Json& figures);
  [[nodiscard]] const std::filesystem::path& pagePath() const { return page_.path(); }

 private:
  std::string name_;
  AtomicFile json_, page_;
};

}  // namespace olema
