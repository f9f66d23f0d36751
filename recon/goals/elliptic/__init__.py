"""The Jacobian of a curve of genus 1."""
