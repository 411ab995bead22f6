"""The thesis's branch and bound: one tank per level, best bound first."""
