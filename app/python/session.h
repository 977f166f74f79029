// An engine as a Python process needs it: one that lets other threads run, stops on Ctrl-C, and survives a fork.
#pragma once

#include <mutex>

#include "app/library/engine.h"
#include "app/model/asset_cache.h"

namespace olema {

/// Every member is called with the GIL held.
class Session {
 public:
  /// `threads` is 0 for as many as the process has been granted.
  Session(int threads, size_t cacheBytes);
  Session(const Session&) = delete;
  ~Session();

  [[nodiscard]] const std::shared_ptr<AssetCache>& assets() const { return assets_; }

  using Work = std::function<void(Engine&, const RenderControl&)>;
  /// Without the GIL, and on a thread of its own, so that the caller can watch for signals. Throws what that throws, or
  /// what a signal's handler raises.
  void run(const Work& work);

  /// A child has none of TBB's threads, and any lock that one held stays locked. So this waits for all work to end,
  /// holds back any more, and ends those threads. Engines start again when they are next needed, and keep their assets.
  static void beforeFork();
  static void afterFork(bool inChild);
  /// Stops the work of daemon threads, which must not outlast the libraries that it uses.
  static void beforeExit();

 private:
  Engine& engine();

  int threads_;
  std::shared_ptr<AssetCache> assets_;
  std::mutex starting_;
  std::unique_ptr<Engine> engine_;
};

}  // namespace olema
