"""What Olema raises, and warns with."""


class SceneError(ValueError):
    """A mistake in a scene, a file that it names, or an argument. The message says where, and what would be right."""


class SceneWarning(UserWarning):
    """Something that is allowed, and is probably not what was meant."""
