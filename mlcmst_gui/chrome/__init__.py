"""The look and the furniture of the window: style, icons, menus, dialogs."""
