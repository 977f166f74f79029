olema_library(olema_core Imath::Imath fmt::fmt hwy::hwy)
