/* Adds up each row, and returns the total. */
int rowSums(short m[2][3], double sums[2])
{
    for (int i = 0; i < 2; i++)
        sums[i] = m[i][0] + m[i][1] + m[i][2];
    return (int)(sums[0] + sums[1]);
}
