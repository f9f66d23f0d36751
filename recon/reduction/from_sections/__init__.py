"""Small models of genus 0 and 1."""
