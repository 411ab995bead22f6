"""Pictures. Only `scene` can be imported without matplotlib."""
