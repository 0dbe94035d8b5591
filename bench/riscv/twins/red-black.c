#include "checked.h"

typedef enum { RED, BLACK } Colour;

typedef const struct Node {
    Colour colour;
    int key, value;
    const struct Node *left, *right;
} *Tree;

static inline Tree node(Colour colour, Tree left, int key, int value, Tree right) {
    struct Node *tree = allocate(sizeof *tree);
    *tree = (struct Node){colour, key, value, left, right};
    return tree;
}

static bool is_red(Tree tree) { return tree && tree->colour == RED; }

static Tree balance(Colour colour, Tree left, int key, int value, Tree right) {
    if (colour == BLACK && is_red(left)) {
        Tree x = left->left, y = left->right;
        if (is_red(x))
            return node(RED, node(BLACK, x->left, x->key, x->value, x->right), left->key, left->value,
                        node(BLACK, y, key, value, right));
        if (is_red(y))
            return node(RED, node(BLACK, x, left->key, left->value, y->left), y->key, y->value,
                        node(BLACK, y->right, key, value, right));
    }
    if (colour == BLACK && is_red(right)) {
        Tree y = right->left, z = right->right;
        if (is_red(y))
            return node(RED, node(BLACK, left, key, value, y->left), y->key, y->value,
                        node(BLACK, y->right, right->key, right->value, z));
        if (is_red(z))
            return node(RED, node(BLACK, left, key, value, y), right->key, right->value,
                        node(BLACK, z->left, z->key, z->value, z->right));
    }
    return node(colour, left, key, value, right);
}

static Tree descend(Tree t, int key, int value) {
    if (!t) return node(RED, NULL, key, value, NULL);
    if (key < t->key) return balance(t->colour, descend(t->left, key, value), t->key, t->value, t->right);
    if (key > t->key) return balance(t->colour, t->left, t->key, t->value, descend(t->right, key, value));
    return node(t->colour, t->left, key, value, t->right);
}

static Tree insert(Tree tree, int key, int value) {
    Tree t = descend(tree, key, value);
    return t ? node(BLACK, t->left, t->key, t->value, t->right) : NULL;
}

static int find(Tree t, int key, int missing) {
    if (!t) return missing;
    return key < t->key ? find(t->left, key, missing) : key > t->key ? find(t->right, key, missing) : t->value;
}

static int fold(Tree t, int start, int (*step)(int, int, int)) {
    return t ? fold(t->right, step(fold(t->left, start, step), t->key, t->value), step) : start;
}

static int mix(int sum, int key, int value) { return sum * 31 + key + value; }

void minimbt_main(void) {
    int size = minimbt_read_int(), rounds = minimbt_read_int(), check = 0;
    for (; rounds > 0; rounds--) {
        Tree tree = NULL;
        for (int i = 0; i < size; i++) {
            int key = random_below(size * 2 + 1);
            tree = insert(tree, key, find(tree, key / 2, 1) + find(tree, key + 1, i));
        }
        check = fold(tree, check, mix);
    }
    minimbt_print_int(check);
}
