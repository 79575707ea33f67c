"""The data of a stock: its history, its indices, series with their own times, and the spans that models take."""
