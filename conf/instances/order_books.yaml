# @package _global_
# A few products in quantities from 1 to 100, with repeated jobs.
instances: order_books
